/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{c as o,aa as r,g as s,s as a}from"./page.ba0b9d47d302.js";function e(t,{account:c,follow:i}){return o("switchQuestion",a("switchLead",{account:c}),r(s(a("switchSubmit"),()=>t.attempt(i),"primary"),s(a("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{e as default};
