/*! Built from saltgate's page. Licences: ./NOTICES.c5a919b964f0.txt */
import{n as o,a as n,h as e,f as c,i as r,j as t,W as d,s as i}from"./page.e82b4db1e56b.js";function u(s){const a=o();return n("chooseNew",i("chooseNewByPasskey"),c(s,{fields:[r(s.account),a],submit:"changePassword",phrasing:d,action:()=>t(s,{passkey:!0},a.input.value)}),e(s))}export{u as default};
